package bjson;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.dataformat.smile.databind.SmileMapper;
import com.fasterxml.jackson.datatype.jsr310.JavaTimeModule;
import java.io.IOException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.Date;
import java.util.List;

/** Jackson's default forms of dates and times, in Smile. */
public final class Times {
    private static final ObjectMapper MAPPER = new SmileMapper().registerModule(new JavaTimeModule());

    /** One moment in each of Java's types. The local ones are in UTC. */
    public record Moment(
            Date date, Instant instant, OffsetDateTime offset, ZonedDateTime zoned,
            LocalDate day, LocalTime time, LocalDateTime local) {}

    private Times() {}

    /** Writes an instant, given as typed JSON, as a moment in all these types. */
    static byte[] write(byte[] typedJson) throws IOException {
        Instant instant = (Instant) TypedJson.parse(typedJson);
        LocalDateTime local = LocalDateTime.ofInstant(instant, ZoneOffset.UTC);
        ZoneOffset east = ZoneOffset.ofHours(8);
        return MAPPER.writeValueAsBytes(new Moment(
                Date.from(instant), instant, instant.atOffset(east), instant.atZone(east),
                local.toLocalDate(), local.toLocalTime(), local));
    }

    /** Returns the fields of a moment as a list in typed JSON. Fields with a time zone become instants. */
    static byte[] read(byte[] smile) throws IOException {
        Moment moment = MAPPER.readValue(smile, Moment.class);
        return TypedJson.print(List.of(
                moment.date(), moment.instant(), moment.offset().toInstant(), moment.zoned().toInstant(),
                moment.day(), moment.time(), moment.local()));
    }
}
