package workshop;

import java.util.List;
import org.springframework.data.jpa.repository.Query;
import org.springframework.data.repository.CrudRepository;

public interface Vehicles extends CrudRepository<Vehicle, Long> {
    Vehicle findByPlate(String plate);

    @Query("select v from Vehicle v where v.tank = 0")
    List<Vehicle> stranded();
}
