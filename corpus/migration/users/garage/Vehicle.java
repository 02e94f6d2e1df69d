class Vehicle {
    int tank;

    void fuel(int litres) {
        tank += litres;
    }
}
