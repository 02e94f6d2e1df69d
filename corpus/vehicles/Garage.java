class Garage {
    int service(Car car, Bus bus) {
        car.fuel(40);
        bus.fuel(200);
        return car.tank + bus.tank;
    }
}
