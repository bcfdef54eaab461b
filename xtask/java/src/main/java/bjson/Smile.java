package bjson;

import bjson.TypedJson.Members;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.dataformat.smile.SmileFactory;
import com.fasterxml.jackson.dataformat.smile.SmileGenerator.Feature;
import com.fasterxml.jackson.dataformat.smile.SmileParser;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Jackson's streaming API. The options list the features to turn on. */
final class Smile {
    private Smile() {}

    private static SmileFactory factory(String options) {
        return SmileFactory.builder()
                .streamReadConstraints(TypedJson.LONG_NAMES)
                .configure(Feature.WRITE_HEADER, options.contains("header"))
                .configure(SmileParser.Feature.REQUIRE_HEADER, options.contains("header"))
                .configure(Feature.CHECK_SHARED_NAMES, options.contains("names"))
                .configure(Feature.CHECK_SHARED_STRING_VALUES, options.contains("values"))
                .configure(Feature.ENCODE_BINARY_AS_7BIT, !options.contains("raw"))
                .configure(Feature.WRITE_END_MARKER, options.contains("end"))
                .build();
    }

    /** Writes each item of a list as a root value. */
    static byte[] write(String options, Object roots) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (JsonGenerator out = factory(options).createGenerator(bytes)) {
            for (Object root : (List<?>) roots) {
                write(root, out);
            }
        }
        return bytes.toByteArray();
    }

    private static void write(Object value, JsonGenerator out) throws IOException {
        if (value instanceof List<?> items) {
            out.writeStartArray();
            for (Object item : items) {
                write(item, out);
            }
            out.writeEndArray();
        } else if (value instanceof Members members) {
            out.writeStartObject();
            for (Map.Entry<Object, Object> member : members.entries()) {
                out.writeFieldName((String) member.getKey());
                write(member.getValue(), out);
            }
            out.writeEndObject();
        } else {
            out.writeObject(value);
        }
    }

    static List<Object> read(String options, byte[] bytes) throws IOException {
        List<Object> roots = new ArrayList<>();
        try (JsonParser parser = factory(options).createParser(bytes)) {
            // At an end marker the parser returns no token, but stays open.
            while (!parser.isClosed()) {
                if (parser.nextToken() != null) {
                    roots.add(read(parser));
                }
            }
        }
        return roots;
    }

    private static Object read(JsonParser parser) throws IOException {
        switch (parser.currentToken()) {
            case START_ARRAY:
                List<Object> items = new ArrayList<>();
                while (parser.nextToken() != JsonToken.END_ARRAY) {
                    items.add(read(parser));
                }
                return items;
            case START_OBJECT:
                Members members = new Members();
                while (parser.nextToken() != JsonToken.END_OBJECT) {
                    String key = parser.currentName();
                    parser.nextToken();
                    members.add(key, read(parser));
                }
                return members;
            case VALUE_NULL:
                return null;
            case VALUE_STRING:
                return parser.getText();
            case VALUE_EMBEDDED_OBJECT:
                return parser.getBinaryValue();
            case VALUE_TRUE, VALUE_FALSE:
                return parser.getBooleanValue();
            default:
                return parser.getNumberValueExact();
        }
    }

    static byte[] fromJson(String options, byte[] json) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (JsonParser parser = TypedJson.JSON.createParser(json); JsonGenerator out = factory(options).createGenerator(bytes)) {
            while (parser.nextToken() != null) {
                out.copyCurrentEvent(parser);
            }
        }
        return bytes.toByteArray();
    }
}
