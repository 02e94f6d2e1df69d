/** Anything that is kept in the garage. */
abstract class Vehicle {
    /** In litres. */
    int tank;

    /** Adds to the {@link #tank}. */
    void fuel(int litres) {
        // Never more than the tank holds.
        tank += litres < capacity() - tank ? litres : capacity() - tank;
    }

    abstract int capacity();
}
