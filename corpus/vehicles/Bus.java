class Bus extends Vehicle {
    int capacity() {
        return 300; // Two tanks of 150.
    }
}
