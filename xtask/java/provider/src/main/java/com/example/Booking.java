package com.example;

import java.io.Serializable;
import java.time.LocalDate;

/** What a guest asks for. */
public final class Booking implements Serializable {
    private static final long serialVersionUID = 1;

    public String guest;
    public LocalDate arrival;
    public int children;
}
