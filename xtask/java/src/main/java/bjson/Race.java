package bjson;

import static com.alibaba.fastjson2.JSONWriter.Feature.WriteNulls;

import com.alibaba.fastjson2.JSON;
import com.alibaba.fastjson2.JSONB;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.ObjectReader;
import com.fasterxml.jackson.databind.ObjectWriter;
import com.fasterxml.jackson.dataformat.smile.databind.SmileMapper;
import java.lang.management.GarbageCollectorMXBean;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.Callable;

/**
 * Runs fastjson2 and Jackson in the benchmarks. A task's name consists of the operation, the class in
 * {@link Models} if it needs one, and the document, separated by slashes.
 */
final class Race {
    /** A task is warm once the JIT compiler has been almost idle for this long. */
    private static final long QUIET_NANOS = 400_000_000L;
    /** The compilation time within such a period that still counts as idle. */
    private static final long IDLE_MILLIS = 30;
    private static final int MOST_WARM_UP_PERIODS = 10;

    private static final Map<String, Callable<Object>> TASKS = new HashMap<>();
    private static final ObjectMapper SMILE = new SmileMapper();

    /** Every result is stored here, so that the compiler cannot optimize the work away. */
    static volatile Object result;

    private Race() {}

    /** Sets up a task and warms it up. Returns its output, so that the caller can check it. */
    static byte[] prepare(String name, byte[] input) throws Exception {
        Callable<Object> task = task(name.split("/"), input);
        TASKS.put(name, task);
        warmUp(task);
        Object output = task.call();
        if (output instanceof byte[] bytes) {
            return bytes;
        }
        return output instanceof Orders.Page ? Orders.encode(output, true) : new ObjectMapper().writeValueAsBytes(output);
    }

    private static Callable<Object> task(String[] name, byte[] input) throws Exception {
        return switch (name[0]) {
            case "fj2 to JSON" -> () -> JSON.toJSONBytes(JSONB.parse(input), WriteNulls);
            case "fj2 from JSON" -> () -> JSONB.toBytes(JSON.parse(input), WriteNulls);
            case "fj2 decode" -> {
                Class<?> model = model(name[1]);
                yield () -> JSONB.parseObject(input, model);
            }
            case "fj2 encode" -> {
                Object bean = JSONB.parseObject(input, model(name[1]));
                yield () -> JSONB.toBytes(bean);
            }
            case "smile decode" -> {
                ObjectReader reader = SMILE.readerFor(model(name[1]));
                yield () -> reader.readValue(input);
            }
            case "smile encode" -> {
                Object bean = SMILE.readValue(input, model(name[1]));
                ObjectWriter writer = SMILE.writerFor(bean.getClass());
                yield () -> writer.writeValueAsBytes(bean);
            }
            case "dubbo decode" -> () -> Orders.decode(input);
            case "dubbo encode" -> Orders.encoder(input, true);
            case "dubbo encode without references" -> Orders.encoder(input, false);
            default -> throw new IllegalArgumentException("unknown task: " + name[0]);
        };
    }

    private static Class<?> model(String name) throws ClassNotFoundException {
        return Class.forName(Models.class.getName() + "$" + name);
    }

    /** Runs a task until the JIT compiler has nothing left to do. */
    private static void warmUp(Callable<Object> task) throws Exception {
        for (int period = 0; period < MOST_WARM_UP_PERIODS; period++) {
            long compiledBefore = compilerMillis();
            for (long nanos = 0; nanos < QUIET_NANOS; ) {
                nanos += run(task, 10);
            }
            if (compilerMillis() - compiledBefore <= IDLE_MILLIS) {
                return;
            }
        }
    }

    /**
     * The CPU time that was spent neither on this thread nor on garbage collection. Unlike the JVM's own count of
     * compilation time, it includes a compilation that is still running.
     */
    private static long compilerMillis() {
        long process = ProcessHandle.current().info().totalCpuDuration().orElseThrow().toMillis();
        long thisThread = ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime() / 1_000_000;
        long collection = ManagementFactory.getGarbageCollectorMXBeans().stream().mapToLong(GarbageCollectorMXBean::getCollectionTime).sum();
        return process - thisThread - collection;
    }

    /** Runs a task the given number of times, and returns the nanoseconds. Each number takes eight bytes. */
    static byte[] time(String name, byte[] times) throws Exception {
        return ByteBuffer.allocate(Long.BYTES).putLong(run(TASKS.get(name), ByteBuffer.wrap(times).getLong())).array();
    }

    private static long run(Callable<Object> task, long times) throws Exception {
        long start = System.nanoTime();
        for (long done = 0; done < times; done++) {
            result = task.call();
        }
        return System.nanoTime() - start;
    }
}
