package com.example.model;

public class Truck implements Vehicle {
    private int room = 400;

    @Override
    public int fuel(int offered) {
        int taken = Math.min(offered, room);
        room -= taken;
        return taken;
    }
}
