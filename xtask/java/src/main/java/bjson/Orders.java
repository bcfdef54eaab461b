package bjson;

import com.alibaba.fastjson2.JSONB;
import com.alibaba.fastjson2.JSONReader;
import com.alibaba.fastjson2.JSONWriter;
import com.alibaba.fastjson2.filter.Filter;
import java.io.Serializable;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Date;
import java.util.List;
import java.util.concurrent.Callable;

/** The beans of the Dubbo benchmark, read and written with the features that Dubbo sets. */
public final class Orders {
    public enum Status { NEW, PAID, SHIPPED }

    public interface Payment extends Serializable {}

    public static final class Card implements Payment {
        private static final long serialVersionUID = 1;

        public String bank;
        public String digits;
    }

    public static final class Address implements Serializable {
        private static final long serialVersionUID = 1;

        public String city;
        public String phone;
        public String receiver;
        public String street;
    }

    public static final class Line implements Serializable {
        private static final long serialVersionUID = 1;

        public BigDecimal price;
        public int quantity;
        public long sku;
        public String title;
    }

    public static final class Order implements Serializable {
        private static final long serialVersionUID = 1;

        public Address address;
        public Date created;
        public LocalDate delivery;
        public long id;
        public List<Line> lines = new ArrayList<>();
        public String number;
        public LocalDateTime paid;
        public Payment payment;
        public String remark;
        public Status status;
        public BigDecimal total;
    }

    public static final class Page implements Serializable {
        private static final long serialVersionUID = 1;

        public List<Order> orders = new ArrayList<>();
        public int total;
    }

    private static final JSONWriter.Feature[] WRITING = {
        JSONWriter.Feature.WriteClassName, JSONWriter.Feature.FieldBased, JSONWriter.Feature.ErrorOnNoneSerializable,
        JSONWriter.Feature.ReferenceDetection, JSONWriter.Feature.WriteNulls, JSONWriter.Feature.NotWriteDefaultValue,
        JSONWriter.Feature.NotWriteHashMapArrayListClassName, JSONWriter.Feature.WriteNameAsSymbol,
    };
    private static final JSONWriter.Feature[] WRITING_WITHOUT_REFERENCES = Arrays.stream(WRITING)
            .filter(feature -> feature != JSONWriter.Feature.ReferenceDetection)
            .toArray(JSONWriter.Feature[]::new);
    private static final JSONReader.Feature[] READING = {
        JSONReader.Feature.UseDefaultConstructorAsPossible, JSONReader.Feature.ErrorOnNoneSerializable,
        JSONReader.Feature.IgnoreAutoTypeNotMatch, JSONReader.Feature.UseNativeObject, JSONReader.Feature.FieldBased,
    };
    private static final Filter OUR_CLASSES = JSONReader.autoTypeFilter("bjson.");

    private static final String[] TITLES = {
        "西湖龙井 明前特级 250g 礼盒装", "景德镇手绘青花瓷茶杯", "便携式旅行茶具套装（含收纳包）", "USB-C 快充数据线 1.5m", "云南普洱熟茶饼 357克",
    };

    private Orders() {}

    /** Writes a page with the number of orders given in the options. With "shared", they share one address object. */
    static byte[] write(String options) {
        Page page = new Page();
        page.total = Integer.parseInt(options.split(" ")[0]);
        Address shared = address(0);
        for (int number = 0; number < page.total; number++) {
            page.orders.add(order(number, options.contains("shared") ? shared : address(number)));
        }
        return encode(page, true);
    }

    private static Address address(int number) {
        Address address = new Address();
        address.city = number % 2 == 0 ? "浙江省杭州市" : "上海市";
        address.phone = "1380013" + (8000 + number);
        address.receiver = number % 3 == 0 ? "李雷" : "韩梅梅";
        address.street = "西湖区文三路" + (90 + number) + "号东部软件园3号楼";
        return address;
    }

    private static Order order(int number, Address address) {
        Order order = new Order();
        order.address = address;
        order.created = new Date(1_714_550_400_123L + 3_600_007L * number);
        order.delivery = LocalDate.of(2024, 5, 3).plusDays(number / 8);
        order.id = 1_785_000_000_000_000_000L + 4096L * number;
        order.number = "SO20240501" + (100_000 + number);
        order.paid = LocalDateTime.of(2024, 5, 1, 16, 2, 7, 250_000_000).plusMinutes(61L * number);
        order.remark = number % 2 == 0 ? "请在工作日送达，放前台即可" : null;
        order.status = Status.values()[(number + 1) % Status.values().length];
        order.total = BigDecimal.ZERO;
        for (int place = 0; place < 3; place++) {
            Line line = new Line();
            line.price = BigDecimal.valueOf(1990 + 1250L * ((number + place) % 17), 2);
            line.quantity = 1 + place;
            line.sku = 600_000_000_000L + 31L * number + place;
            line.title = TITLES[(number + place) % TITLES.length];
            order.lines.add(line);
            order.total = order.total.add(line.price.multiply(BigDecimal.valueOf(line.quantity)));
        }
        Card card = new Card();
        card.bank = "招商银行";
        card.digits = "" + (4242 + number);
        order.payment = card;
        return order;
    }

    static Page decode(byte[] bytes) {
        return JSONB.parseObject(bytes, Page.class, OUR_CLASSES, READING);
    }

    static byte[] encode(Object page, boolean detectsReferences) {
        return JSONB.toBytes(page, detectsReferences ? WRITING : WRITING_WITHOUT_REFERENCES);
    }

    static Callable<Object> encoder(byte[] bytes, boolean detectsReferences) {
        Page page = decode(bytes);
        return () -> encode(page, detectsReferences);
    }
}
