package com.example;

import java.io.Serializable;
import java.time.Duration;
import java.time.LocalDate;
import java.time.ZonedDateTime;
import java.util.Map;

/** The types that a Rust peer has to send as Java expects them. */
public final class Plan implements Serializable {
    private static final long serialVersionUID = 1;

    public Map<LocalDate, Integer> breakfasts;
    public Duration delay;
    public Duration pause;
    public ZonedDateTime start;
    public byte[] key;
}
