package toll;

import java.util.Optional;

class Booth {
    /** Not {@link Vehicle#fuel}: this is the kind that the booth sells. */
    private final String fuel = "diesel";

    String receipt(Optional<Vehicle> waiting) {
        var served = waiting.map(vehicle -> vehicle.fuel(10));
        return """
            %s for %s
            """.formatted(fuel, served);
    }
}
