package bjson;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.EOFException;
import java.io.IOException;

/**
 * Answers requests on standard input until it ends. A request has three fields: an operation, its
 * options and its data. An answer has two: "ok" or "error", and the data. Each field is preceded by
 * its length.
 */
public final class Peer {
    private Peer() {}

    public static void main(String[] arguments) throws IOException {
        DataInputStream in = new DataInputStream(new BufferedInputStream(System.in));
        DataOutputStream out = new DataOutputStream(new BufferedOutputStream(System.out));
        // Keep anything that a library prints out of the answers.
        System.setOut(System.err);
        while (true) {
            String operation;
            try {
                operation = new String(field(in), UTF_8);
            } catch (EOFException end) {
                return;
            }
            String options = new String(field(in), UTF_8);
            byte[] data = field(in);
            String status = "ok";
            try {
                data = answer(operation, options, data);
            } catch (Exception | StackOverflowError | OutOfMemoryError failure) {
                status = "error";
                data = (failure + (failure.getCause() == null ? "" : ", from " + failure.getCause())).getBytes(UTF_8);
            }
            for (byte[] field : new byte[][] {status.getBytes(UTF_8), data}) {
                out.writeInt(field.length);
                out.write(field);
            }
            out.flush();
        }
    }

    private static byte[] field(DataInputStream in) throws IOException {
        return in.readNBytes(in.readInt());
    }

    private static byte[] answer(String operation, String options, byte[] data) throws Exception {
        return switch (operation) {
            case "smile-write" -> Smile.write(options, TypedJson.parse(data));
            case "smile-read" -> TypedJson.print(Smile.read(options, data));
            case "smile-from-json" -> Smile.fromJson(options, data);
            case "fj2-write" -> Fastjson.write(options, TypedJson.parse(data));
            case "fj2-read" -> TypedJson.print(Fastjson.read(options, data));
            case "fj2-from-json" -> Fastjson.fromJson(data);
            case "bean-write" -> Beans.write(options, data);
            case "bean-share" -> Beans.share(options, data);
            case "bean-read" -> Beans.read(data);
            case "fj2-jar" -> Fastjson.jar();
            case "time-write" -> Times.write(data);
            case "time-read" -> Times.read(data);
            case "dubbo-read" -> Dubbo.read(data);
            case "dubbo-rewrite" -> Dubbo.rewrite(data);
            case "orders-write" -> Orders.write(options);
            case "race-prepare" -> Race.prepare(options, data);
            case "race-time" -> Race.time(options, data);
            default -> throw new IllegalArgumentException("unknown operation: " + operation);
        };
    }
}
