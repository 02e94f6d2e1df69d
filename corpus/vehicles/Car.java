class Car extends Vehicle {
    int capacity() {
        return 50;
    }
}
