package com.example;

import java.util.List;

/** The service that the example client calls, with more methods for the interop tests. */
public interface Hotel {
    /** Throws if the guest has no name. */
    Stay book(Booking booking);

    /** Books three rooms. */
    Group bookGroup(Booking booking);

    /** Returns the plans exactly as they arrived. */
    List<Plan> echo(List<Plan> plans);

    /** For each plan: the sum of its keys' epoch days, its two durations in nanoseconds, its start in epoch seconds, and the sum of its bytes. */
    List<long[]> measure(List<Plan> plans);
}
