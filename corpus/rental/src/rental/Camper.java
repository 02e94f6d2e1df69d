package rental;

public class Camper extends Vehicle {
    private int stove;

    /** Fills the stove, not the tank. */
    public void refuel(int cartridges) {
        stove += cartridges;
    }
}
