+!bake <- .print("baking").
