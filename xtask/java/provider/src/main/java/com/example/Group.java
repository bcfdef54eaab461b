package com.example;

import java.io.Serializable;
import java.util.HashSet;
import java.util.Set;

/** Stays that share one booking, which is therefore sent once and then as references. */
public final class Group implements Serializable {
    private static final long serialVersionUID = 1;

    public Set<Stay> stays = new HashSet<>();
    public Booking whole;
}
