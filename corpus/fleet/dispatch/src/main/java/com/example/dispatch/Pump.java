package com.example.dispatch;

import com.example.model.Vehicle;
import java.util.List;
import java.util.function.IntUnaryOperator;

/** Calls {@link Vehicle#fuel(int)} on a queue of vehicles. */
public class Pump<V extends Vehicle> {
    public int serve(List<? extends V> queue) {
        return queue.stream().mapToInt(vehicle -> vehicle.fuel(100)).sum();
    }

    public IntUnaryOperator hose(V vehicle) {
        return vehicle::fuel;
    }
}
