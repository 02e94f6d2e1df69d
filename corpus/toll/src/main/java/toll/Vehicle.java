package toll;

public sealed interface Vehicle {
    /** The same vehicle with more in its tank. */
    default Vehicle fuel(int litres) {
        return this instanceof Van van ? new Van(van.tank() + litres) : this;
    }

    record Van(int tank) implements Vehicle {}

    enum Cart implements Vehicle { HAND, HORSE }
}
