package bjson;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.lang.reflect.Field;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.AbstractMap.SimpleEntry;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.Collection;
import java.util.Date;
import java.util.List;
import java.util.Map;
import java.util.UUID;

/** Converts between typed JSON and Java's own types. The output shows the runtime class of every key and value. */
final class TypedJson {
    /** An object that keeps the order of its members, and any duplicate keys. */
    record Members(List<Map.Entry<Object, Object>> entries) {
        Members() {
            this(new ArrayList<>());
        }

        Members add(Object key, Object value) {
            entries.add(new SimpleEntry<>(key, value));
            return this;
        }

        Object value(int index) {
            return entries.get(index).getValue();
        }
    }

    /** Names may be as long as values, so that the longest forms of a key are tested too. */
    static final StreamReadConstraints LONG_NAMES = StreamReadConstraints.builder().maxNameLength(Integer.MAX_VALUE).build();

    static final JsonFactory JSON = JsonFactory.builder()
            .streamReadConstraints(LONG_NAMES)
            .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
            .build();

    private TypedJson() {}

    static Object parse(byte[] text) throws IOException {
        try (JsonParser parser = JSON.createParser(text)) {
            parser.nextToken();
            return parse(parser);
        }
    }

    private static Object parse(JsonParser parser) throws IOException {
        switch (parser.currentToken()) {
            case START_ARRAY:
                List<Object> items = new ArrayList<>();
                while (parser.nextToken() != JsonToken.END_ARRAY) {
                    items.add(parse(parser));
                }
                return items;
            case START_OBJECT:
                Members members = new Members();
                while (parser.nextToken() != JsonToken.END_OBJECT) {
                    String key = parser.currentName();
                    parser.nextToken();
                    members.add(key, parse(parser));
                }
                return members.entries().size() == 1 ? unwrap(members) : members;
            case VALUE_NULL:
                return null;
            case VALUE_STRING:
                return parser.getText();
            case VALUE_NUMBER_INT:
                return parser.getIntValue();
            default:
                return parser.getBooleanValue();
        }
    }

    private static Object unwrap(Members wrapper) {
        Object body = wrapper.value(0);
        String text = body instanceof String string ? string : null;
        Members parts = body instanceof Members members ? members : null;
        return switch ((String) wrapper.entries().get(0).getKey()) {
            case "$numberByte" -> Byte.valueOf(text);
            case "$numberShort" -> Short.valueOf(text);
            case "$numberInt" -> Integer.valueOf(text);
            case "$numberLong" -> Long.valueOf(text);
            case "$numberFloat" -> Float.valueOf(text);
            case "$numberDouble" -> Double.valueOf(text);
            case "$bigInteger" -> new BigInteger(text);
            case "$bigDecimal" -> new BigDecimal(new BigInteger((String) parts.value(0)), (Integer) parts.value(1));
            case "$binary" -> Base64.getDecoder().decode((String) parts.value(0));
            case "$date" -> new Date((Long) body);
            case "$instant" -> Instant.ofEpochSecond(Long.parseLong((String) parts.value(0)), (Integer) parts.value(1));
            case "$localDate" -> LocalDate.parse(text);
            case "$localTime" -> LocalTime.parse(text);
            case "$localDateTime" -> LocalDateTime.parse(text);
            case "$zonedDateTime" -> LocalDateTime.parse((String) parts.value(0)).atZone(ZoneId.of((String) parts.value(1)));
            case "$char" -> Character.valueOf((char) (int) (Integer) body);
            case "$map" -> {
                Members members = new Members();
                ((List<?>) body).forEach(pair -> members.add(((List<?>) pair).get(0), ((List<?>) pair).get(1)));
                yield members;
            }
            default -> wrapper;
        };
    }

    static byte[] print(Object value) throws IOException {
        ByteArrayOutputStream text = new ByteArrayOutputStream();
        try (JsonGenerator out = JSON.createGenerator(text)) {
            print(value, out);
        }
        return text.toByteArray();
    }

    /** A part of a wrapper, which is printed as it is. */
    private record Plain(Object value) {}

    private static Plain plain(Object... keysAndValues) {
        Members members = new Members();
        for (int index = 0; index < keysAndValues.length; index += 2) {
            members.add(keysAndValues[index], keysAndValues[index + 1]);
        }
        return new Plain(members);
    }

    private static void print(Object value, JsonGenerator out) throws IOException {
        if (value == null || value instanceof String || value instanceof Boolean) {
            out.writeObject(value);
        } else if (value instanceof Collection<?> items) {
            out.writeStartArray();
            for (Object item : items) {
                print(item, out);
            }
            out.writeEndArray();
        } else if (value instanceof Plain plain && plain.value() instanceof Members members) {
            out.writeStartObject();
            for (Map.Entry<Object, Object> member : members.entries()) {
                out.writeFieldName((String) member.getKey());
                print(member.getValue(), out);
            }
            out.writeEndObject();
        } else if (value instanceof Plain plain) {
            out.writeObject(plain.value());
        } else {
            print(wrap(value), out);
        }
    }

    /** Every object becomes a $map, so that no key can be mistaken for a wrapper. */
    private static Plain pairs(Collection<? extends Map.Entry<?, ?>> entries) {
        return plain("$map", entries.stream().map(entry -> Arrays.asList(entry.getKey(), entry.getValue())).toList());
    }

    private static Plain typed(Class<?> type, Object value) {
        return plain("$typed", plain("name", type.getName(), "value", value));
    }

    /** Reflection returns what a field really holds, whereas compiled code would cast it to the declared type. */
    private static Members fields(Object bean) {
        Members members = new Members();
        for (Field field : bean.getClass().getFields()) {
            try {
                members.add(field.getName(), field.get(bean));
            } catch (IllegalAccessException impossible) {
                throw new IllegalStateException(impossible);
            }
        }
        return members;
    }

    private static Plain wrap(Object value) {
        if (value instanceof Members members) return pairs(members.entries());
        if (value instanceof Map<?, ?> map) return pairs(map.entrySet());
        if (value instanceof Character unit) return plain("$char", new Plain((int) unit));
        if (value instanceof Date date) return plain("$date", date.getTime());
        if (value instanceof byte[] bytes) {
            return plain("$binary", plain("base64", Base64.getEncoder().encodeToString(bytes), "subType", "00"));
        }
        if (value instanceof BigDecimal decimal) {
            return plain("$bigDecimal", plain("unscaled", decimal.unscaledValue().toString(), "scale", new Plain(decimal.scale())));
        }
        if (value instanceof Instant instant) {
            return plain("$instant", plain("seconds", "" + instant.getEpochSecond(), "nanos", new Plain(instant.getNano())));
        }
        if (value instanceof ZonedDateTime zoned) {
            return plain("$zonedDateTime", plain("local", zoned.toLocalDateTime().toString(), "zone", zoned.getZone().getId()));
        }
        if (value instanceof Enum<?> constant) return typed(constant.getDeclaringClass(), constant.name());
        if (value instanceof UUID uuid) return typed(UUID.class, uuid.toString());
        if (value instanceof Throwable thrown) return typed(thrown.getClass(), thrown.getMessage());
        if (value instanceof int[] items) return typed(int[].class, Arrays.stream(items).boxed().toList());
        if (value.getClass().getPackageName().equals("bjson")) return typed(value.getClass(), fields(value));
        String name = switch (value.getClass().getSimpleName()) {
            case "Byte" -> "$numberByte";
            case "Short" -> "$numberShort";
            case "Integer" -> "$numberInt";
            case "Long" -> "$numberLong";
            case "Float" -> "$numberFloat";
            case "Double" -> "$numberDouble";
            case "BigInteger" -> "$bigInteger";
            case "LocalDate" -> "$localDate";
            case "LocalTime" -> "$localTime";
            case "LocalDateTime" -> "$localDateTime";
            default -> throw new IllegalArgumentException("typed JSON cannot represent " + value.getClass());
        };
        return plain(name, value.toString());
    }
}
