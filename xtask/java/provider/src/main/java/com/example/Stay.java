package com.example;

import java.io.Serializable;

/** A room for a booking. */
public final class Stay implements Serializable {
    private static final long serialVersionUID = 1;

    public Booking booking;
    public int room;
}
