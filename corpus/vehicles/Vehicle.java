/** Anything that is kept in the garage. */
abstract class Vehicle {
    /** In litres. */
    int tank;

    /** Adds to the {@link #tank}. */
    void fuel(int litres) {
        // Never more than the tank holds.
        while (litres-- > 0 && tank < capacity()) {
            tank++; // One litre at a time.
        }
    }

    abstract int capacity();
}
