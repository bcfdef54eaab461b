package bjson;

import bjson.TypedJson.Members;
import com.alibaba.fastjson2.JSONB;
import com.alibaba.fastjson2.JSONReader;
import com.alibaba.fastjson2.JSONWriter;
import java.io.IOException;
import java.io.Serializable;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Date;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** fastjson2 on beans. An order is exchanged with Rust as a list of its fields, in typed JSON. */
public final class Beans {
    public enum Status { NEW, PAID, SHIPPED }

    public interface Payment extends Serializable {}

    public static final class Card implements Payment {
        private static final long serialVersionUID = 1;

        public String digits;
    }

    public static final class Voucher implements Payment {
        private static final long serialVersionUID = 1;

        public BigDecimal amount;
    }

    public static final class Place implements Serializable {
        private static final long serialVersionUID = 1;

        public String city;
        public int zip;
    }

    public static final class Order implements Serializable {
        private static final long serialVersionUID = 1;

        public long id;
        public Status status;
        public Date created;
        public Instant seen;
        public LocalDate due;
        public Payment payment;
        public List<Place> stops = new ArrayList<>();
        public Order parent;
    }

    public static final class Leg implements Serializable {
        private static final long serialVersionUID = 1;

        public Place from;
        public Place to;
    }

    public static final class Trip implements Serializable {
        private static final long serialVersionUID = 1;

        public Set<Leg> legs = new HashSet<>();
        public Place start;
    }

    private Beans() {}

    /** Equal places are merged into one object. The options are writer features, and "cycle" makes the order its own parent. */
    static byte[] write(String options, byte[] typedJson) throws IOException {
        List<?> fields = (List<?>) TypedJson.parse(typedJson);
        Order order = new Order();
        order.id = (Long) fields.get(0);
        order.status = Status.valueOf((String) fields.get(1));
        order.created = (Date) fields.get(2);
        order.seen = (Instant) fields.get(3);
        order.due = (LocalDate) fields.get(4);
        order.payment = payment((Members) fields.get(5));
        Map<Object, Place> known = new HashMap<>();
        for (Object stop : (List<?>) fields.get(6)) {
            order.stops.add(known.computeIfAbsent(stop, Beans::place));
        }
        order.parent = options.contains("cycle") ? order : null;
        return toBytes(order, options);
    }

    /** A trip of three legs, in which every place is the same object. */
    static byte[] share(String options, byte[] typedJson) throws IOException {
        Trip trip = new Trip();
        trip.start = place(TypedJson.parse(typedJson));
        while (trip.legs.size() < 3) {
            Leg leg = new Leg();
            leg.from = trip.start;
            leg.to = trip.start;
            trip.legs.add(leg);
        }
        return toBytes(trip, options);
    }

    private static byte[] toBytes(Object bean, String options) {
        List<String> words = List.of(options.split(" "));
        return JSONB.toBytes(bean, Arrays.stream(JSONWriter.Feature.values())
                .filter(feature -> words.contains(feature.name()))
                .toArray(JSONWriter.Feature[]::new));
    }

    private static Payment payment(Members fields) {
        if (fields.value(0) instanceof String digits) {
            Card card = new Card();
            card.digits = digits;
            return card;
        }
        Voucher voucher = new Voucher();
        voucher.amount = (BigDecimal) fields.value(0);
        return voucher;
    }

    private static Place place(Object fields) {
        Place place = new Place();
        place.city = (String) ((List<?>) fields).get(0);
        place.zip = (Integer) ((List<?>) fields).get(1);
        return place;
    }

    static byte[] read(byte[] bytes) throws IOException {
        Order order = (Order) JSONB.parseObject(bytes, Object.class, JSONReader.autoTypeFilter("bjson."));
        Members payment = order.payment instanceof Card card
                ? new Members().add("digits", card.digits)
                : new Members().add("amount", ((Voucher) order.payment).amount);
        List<List<Object>> stops = order.stops.stream().map(stop -> List.<Object>of(stop.city, stop.zip)).toList();
        return TypedJson.print(List.of(order.id, order.status.name(), order.created, order.seen, order.due, payment, stops));
    }
}
