class Bicycle extends Vehicle {
    int capacity() {
        return 0;
    }
}
