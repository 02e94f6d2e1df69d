package workshop;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;

@Entity
public class Vehicle {
    @Id
    private long id;

    private String plate;

    private int tank; // In litres.

    public void fuel(int litres) {
        tank += litres;
    }
}
