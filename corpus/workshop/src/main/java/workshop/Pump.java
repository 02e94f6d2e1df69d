package workshop;

import org.springframework.transaction.annotation.Transactional;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;

@RestController
public class Pump {
    private final Vehicles vehicles;

    Pump(Vehicles vehicles) {
        this.vehicles = vehicles;
    }

    @PostMapping("/fill")
    @Transactional
    public void fill(@RequestParam String plate, @RequestParam int litres) {
        vehicles.findByPlate(plate).fuel(litres);
    }
}
