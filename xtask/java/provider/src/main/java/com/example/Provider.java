package com.example;

import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.dubbo.config.ApplicationConfig;
import org.apache.dubbo.config.ProtocolConfig;
import org.apache.dubbo.config.RegistryConfig;
import org.apache.dubbo.config.ServiceConfig;
import org.apache.dubbo.config.bootstrap.DubboBootstrap;

/**
 * Serves {@link Hotel} at the host and port in its arguments, with Dubbo's default serializations, no
 * registry and no QoS port. Dubbo may bind every interface whatever the host is, so this must run in a
 * network namespace that has only loopback.
 */
public final class Provider implements Hotel {
    public static void main(String[] arguments) {
        ApplicationConfig application = new ApplicationConfig("hotel");
        application.setQosEnable(false);
        ProtocolConfig protocol = new ProtocolConfig("dubbo", Integer.parseInt(arguments[1]));
        protocol.setHost(arguments[0]);
        ServiceConfig<Hotel> service = new ServiceConfig<>();
        service.setInterface(Hotel.class);
        service.setRef(new Provider());
        DubboBootstrap dubbo = DubboBootstrap.getInstance()
                .application(application)
                .registry(new RegistryConfig(RegistryConfig.NO_AVAILABLE))
                .protocol(protocol)
                .service(service)
                .start();
        System.out.println("ready");
        dubbo.await();
    }

    @Override
    public Stay book(Booking booking) {
        if (booking.guest.isEmpty()) {
            throw new IllegalArgumentException("the guest has no name");
        }
        return stay(booking, 101);
    }

    private static Stay stay(Booking booking, int room) {
        Stay stay = new Stay();
        stay.booking = booking;
        stay.room = room;
        return stay;
    }

    @Override
    public Group bookGroup(Booking booking) {
        Group group = new Group();
        IntStream.rangeClosed(1, 3).forEach(room -> group.stays.add(stay(booking, room)));
        group.whole = booking;
        return group;
    }

    @Override
    public List<Plan> echo(List<Plan> plans) {
        return plans;
    }

    @Override
    public List<long[]> measure(List<Plan> plans) {
        List<long[]> measures = new ArrayList<>();
        for (Plan plan : plans) {
            measures.add(new long[] {
                plan.breakfasts.keySet().stream().mapToLong(LocalDate::toEpochDay).sum(),
                plan.delay.toNanos(),
                plan.pause.toNanos(),
                plan.start.toEpochSecond(),
                IntStream.range(0, plan.key.length).map(index -> plan.key[index]).sum(),
            });
        }
        return measures;
    }
}
