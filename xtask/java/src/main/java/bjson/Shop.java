package bjson;

import java.io.Serializable;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.Date;
import java.util.List;
import java.util.Map;
import java.util.UUID;

/** A Dubbo service whose parameters cover the key and value types that a Rust peer has to get right. */
public interface Shop {
    Basket place(Basket basket, long customer, Status status, Map<Long, Item> gifts, int[] shelves);

    enum Status { NEW, PAID, SHIPPED }

    interface Payment extends Serializable {}

    final class Card implements Payment {
        private static final long serialVersionUID = 1;

        public String digits;
    }

    final class Voucher implements Payment {
        private static final long serialVersionUID = 1;

        public BigDecimal amount;
    }

    final class Item implements Serializable {
        private static final long serialVersionUID = 1;

        public long id;
        public String name;
        public int quantity;
    }

    final class Basket implements Serializable {
        private static final long serialVersionUID = 1;

        public Map<Long, Item> byLong;
        public Map<Integer, Long> byInt;
        public Map<Short, Byte> byShort;
        public Map<Boolean, Float> byBoolean;
        public Map<Status, Integer> byStatus;
        public Map<LocalDate, Double> byDay;
        public Map<BigDecimal, String> byPrice;
        public Map<UUID, Short> byUuid;
        public Map<String, Object> extras;
        public List<Long> counts;
        public List<Item> optional;
        public List<Payment> payments;
        public Payment payment;
        public Status status;
        public double weight;
        public BigDecimal total;
        public BigInteger serial;
        public byte[] photo;
        public UUID token;
        public Date created;
        public Date updated;
        public Instant seen;
        public LocalDateTime due;
    }
}
