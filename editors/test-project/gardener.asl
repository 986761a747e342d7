{ include("pump.asl", well) }

!water.

+!water <- !well::fill(42).
