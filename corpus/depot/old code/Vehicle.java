package depot;

public class Vehicle
{
	int réservoir;	// En litres.

	public void fuel( int litres )
	{
		réservoir += litres;	/* Sans contrôle. */
	}
}

class Tanker extends Vehicle
{
	public void fuel( int litres )
	{
		super.fuel( litres / 2 );
	}
}