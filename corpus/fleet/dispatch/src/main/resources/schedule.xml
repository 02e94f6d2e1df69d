<schedule>
  <call class="com.example.model.Truck" method="fuel" at="06:00"/>
</schedule>
