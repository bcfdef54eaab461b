package bjson;

import static java.nio.charset.StandardCharsets.UTF_8;

import bjson.TypedJson.Members;
import com.alibaba.fastjson2.JSONB;
import com.alibaba.fastjson2.JSONReader;
import com.alibaba.fastjson2.JSONWriter;
import com.alibaba.fastjson2.SymbolTable;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * fastjson2 on maps, lists and scalars. The options name the charset of a string, or list an external
 * symbol table with one name on each line.
 */
final class Fastjson {
    private static final String CHARSET = "charset ";

    private Fastjson() {}

    private static SymbolTable table(String options) {
        return options.isEmpty() ? null : JSONB.symbolTable(options.split("\n"));
    }

    static byte[] write(String options, Object value) {
        if (options.startsWith(CHARSET)) {
            return JSONB.toBytes((String) value, Charset.forName(options.substring(CHARSET.length())));
        }
        // JSONB.toBytes with a table ignores its features.
        try (JSONWriter out = JSONWriter.ofJSONB(new JSONWriter.Context(JSONWriter.Feature.WriteNulls), table(options))) {
            out.writeAny(collections(value));
            return out.getBytes();
        }
    }

    private static Object collections(Object value) {
        if (value instanceof Members members) {
            Map<Object, Object> map = new LinkedHashMap<>();
            members.entries().forEach(member -> map.put(collections(member.getKey()), collections(member.getValue())));
            return map;
        } else if (value instanceof List<?> items) {
            return new ArrayList<>(items.stream().map(Fastjson::collections).toList());
        }
        return value;
    }

    static Object read(String options, byte[] bytes) {
        try (JSONReader reader = JSONReader.ofJSONB(bytes, 0, bytes.length, table(options))) {
            return reader.readAny();
        }
    }

    /** The path of the jar that the library was loaded from. */
    static byte[] jar() {
        return JSONB.class.getProtectionDomain().getCodeSource().getLocation().getPath().getBytes(UTF_8);
    }

    static byte[] fromJson(byte[] json) {
        return JSONB.fromJSONString(new String(json, UTF_8));
    }
}
