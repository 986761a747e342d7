// Made-up labels come from one counter, so a plan that is asked of another agent does not clash with one's own.
!main.
+!main <- .send(bob, askHow, { +!bake }, Plans); .add_plan(Plans); !bake; .stopMAS.
