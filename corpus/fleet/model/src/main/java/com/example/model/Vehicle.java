package com.example.model;

public interface Vehicle {
    /**
     * Fills the tank.
     *
     * @param litres how much is on offer
     * @return how much was taken
     */
    int fuel(int litres);
}
