package bjson;

import static org.apache.dubbo.common.serialize.Constants.FASTJSON2_SERIALIZATION_ID;

import bjson.TypedJson.Members;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.Proxy;
import java.lang.reflect.Type;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.apache.dubbo.common.URL;
import org.apache.dubbo.common.logger.Level;
import org.apache.dubbo.common.logger.LoggerFactory;
import org.apache.dubbo.common.utils.SerializeSecurityManager;
import org.apache.dubbo.remoting.Channel;
import org.apache.dubbo.remoting.buffer.ChannelBuffer;
import org.apache.dubbo.remoting.buffer.ChannelBuffers;
import org.apache.dubbo.remoting.exchange.Request;
import org.apache.dubbo.remoting.exchange.Response;
import org.apache.dubbo.rpc.AppResponse;
import org.apache.dubbo.rpc.RpcInvocation;
import org.apache.dubbo.rpc.model.ApplicationModel;
import org.apache.dubbo.rpc.model.FrameworkModel;
import org.apache.dubbo.rpc.protocol.PermittedSerializationKeeper;
import org.apache.dubbo.rpc.protocol.dubbo.DecodeableRpcInvocation;
import org.apache.dubbo.rpc.protocol.dubbo.DubboCodec;

/** Dubbo's own codec for the service {@link Shop}, on byte buffers. No server runs, and no socket is opened. */
final class Dubbo {
    private static final String PROTOCOL_VERSION = "2.0.2";
    private static final int HEADER_LENGTH = 16;

    private static final Channel CHANNEL;
    private static final DubboCodec CODEC;

    static {
        System.setProperty("dubbo.application.logger", "jdk");
        LoggerFactory.setLevel(Level.OFF);
        URL url = URL.valueOf("dubbo://localhost:20880/" + Shop.class.getName()
                + "?version=1.0.0&serialization=fastjson2&prefer.serialization=fastjson2&decode.in.io.thread=true");
        FrameworkModel framework = FrameworkModel.defaultModel();
        ApplicationModel.defaultModel().getDefaultModule().getServiceRepository().registerService(Shop.class);
        framework.getBeanFactory().getBean(PermittedSerializationKeeper.class).registerService(url);
        framework.getBeanFactory().getOrRegisterBean(SerializeSecurityManager.class).addToAllowed("bjson.");

        // The codec asks a channel only for its URL, its addresses and its attributes. Nothing is sent on it.
        CHANNEL = (Channel) Proxy.newProxyInstance(Dubbo.class.getClassLoader(), new Class<?>[] {Channel.class},
                (proxy, method, arguments) -> switch (method.getName()) {
                    case "getUrl" -> url;
                    case "getLocalAddress" -> new InetSocketAddress(InetAddress.getLoopbackAddress(), url.getPort());
                    case "getRemoteAddress" -> new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
                    default -> null;
                });
        CODEC = new DubboCodec(framework) {
            /** A real client would look up the request that this response belongs to. */
            @Override
            protected Object getRequestData(Channel channel, Response response, long id) {
                RpcInvocation call = new RpcInvocation(null, "place", Shop.class.getName(), null, new Class<?>[0], new Object[0]);
                call.setReturnTypes(new Type[] {Shop.Basket.class, Shop.Basket.class});
                return call;
            }
        };
    }

    private Dubbo() {}

    /** Decodes a frame with Dubbo, and returns the result as typed JSON. */
    static byte[] read(byte[] frame) throws IOException {
        Object message = decode(frame);
        return TypedJson.print(message instanceof Request request ? describe(request) : describe((Response) message));
    }

    /** Decodes a frame and encodes it again. Equal items are merged first, so they are written as references. */
    static byte[] rewrite(byte[] frame) throws IOException {
        Object message = decode(frame);
        if (message instanceof Request request && request.getData() instanceof RpcInvocation call) {
            shareItems(call.getArguments()[0]);
            // Decoding stored the frame's length here, and encoding would mistake it for a limit.
            request.setPayload(0);
        } else if (message instanceof Response response && response.getResult() instanceof AppResponse result) {
            shareItems(result.getValue());
            response.setVersion(PROTOCOL_VERSION);
        }
        ChannelBuffer buffer = ChannelBuffers.dynamicBuffer(frame.length);
        CODEC.encode(CHANNEL, buffer, message);
        byte[] written = new byte[buffer.readableBytes()];
        buffer.readBytes(written);
        return written;
    }

    private static Object decode(byte[] frame) throws IOException {
        ChannelBuffer buffer = ChannelBuffers.wrappedBuffer(frame);
        Object message = CODEC.decode(CHANNEL, buffer);
        if (message instanceof Request request && request.isBroken()) {
            // The codec only logs the cause. Decoding the body again throws it.
            InputStream body = new ByteArrayInputStream(frame, HEADER_LENGTH, frame.length - HEADER_LENGTH);
            new DecodeableRpcInvocation(FrameworkModel.defaultModel(), CHANNEL, request, body, FASTJSON2_SERIALIZATION_ID)
                    .decode(CHANNEL, body);
            throw new IOException("the request is broken");
        } else if (buffer.readable()) {
            throw new IOException("bytes are left after " + message);
        }
        return message;
    }

    private static void shareItems(Object value) {
        if (value instanceof Shop.Basket basket && basket.optional != null) {
            Map<Object, Shop.Item> known = new HashMap<>();
            basket.byLong.replaceAll((id, item) -> share(item, known));
            basket.optional.replaceAll(item -> share(item, known));
        }
    }

    private static Shop.Item share(Shop.Item item, Map<Object, Shop.Item> known) {
        return known.computeIfAbsent(Arrays.asList(item.id, item.name, item.quantity), fields -> item);
    }

    private static Members describe(Request request) {
        Members members = new Members().add("id", request.getId()).add("two_way", request.isTwoWay());
        if (request.isEvent()) {
            return members.add("event", request.getData());
        }
        RpcInvocation call = (RpcInvocation) request.getData();
        return members.add("method", call.getMethodName())
                .add("arguments", Arrays.asList(call.getArguments()))
                .add("attachments", call.getObjectAttachments());
    }

    private static Members describe(Response response) {
        Members members = new Members().add("id", response.getId()).add("status", (int) response.getStatus());
        if (response.getStatus() != Response.OK) {
            return members.add("error", response.getErrorMessage());
        } else if (response.isEvent()) {
            return members.add("event", response.getResult());
        }
        AppResponse result = (AppResponse) response.getResult();
        return members.add("result", result.hasException() ? result.getException() : result.getValue())
                .add("attachments", result.getObjectAttachments());
    }
}
