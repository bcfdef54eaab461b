package bjson;

import static com.alibaba.fastjson2.JSONWriter.Feature.WriteNulls;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.alibaba.fastjson2.JSON;
import com.alibaba.fastjson2.JSONB;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Supplier;

/** fastjson2 in the benchmarks. The name of a task is its operation, a slash and its document. */
final class Race {
    private static final long WARM_UP_NANOS = 2_000_000_000L;
    private static final Map<String, Supplier<Object>> TASKS = new HashMap<>();

    /** Each result goes here, so that the compiler cannot leave out the work. */
    static volatile Object result;

    private Race() {}

    /** Sets up a task and warms it up. Returns its output, so that the caller can check it. */
    static byte[] prepare(String name, byte[] input) {
        Supplier<Object> task = switch (name.split("/")[0]) {
            case "decode" -> () -> JSONB.parse(input);
            case "encode" -> encoder(JSONB.parse(input));
            case "to JSON" -> () -> JSON.toJSONBytes(JSONB.parse(input), WriteNulls);
            case "from JSON" -> () -> JSONB.toBytes(JSON.parse(input), WriteNulls);
            case "decode beans" -> () -> Orders.decode(input);
            case "encode beans" -> Orders.encoder(input, true);
            case "encode beans without references" -> Orders.encoder(input, false);
            default -> throw new IllegalArgumentException(name + " is no task");
        };
        TASKS.put(name, task);
        for (long start = System.nanoTime(); System.nanoTime() - start < WARM_UP_NANOS; ) {
            run(task, 10);
        }
        Object output = task.get();
        if (output instanceof byte[] bytes) {
            return bytes;
        }
        return name.contains("beans") ? Orders.encode(output, true) : JSON.toJSONString(output, WriteNulls).getBytes(UTF_8);
    }

    private static Supplier<Object> encoder(Object tree) {
        return () -> JSONB.toBytes(tree, WriteNulls);
    }

    /** Runs a task so many times, and returns the nanoseconds. Both are eight bytes. */
    static byte[] time(String name, byte[] times) {
        return ByteBuffer.allocate(Long.BYTES).putLong(run(TASKS.get(name), ByteBuffer.wrap(times).getLong())).array();
    }

    private static long run(Supplier<Object> task, long times) {
        long start = System.nanoTime();
        for (long done = 0; done < times; done++) {
            result = task.get();
        }
        return System.nanoTime() - start;
    }
}
