package rental;

public class Vehicle {
    protected int tank;

    public void fuel(int litres) {
        tank += litres;
    }
}
