+!join <- .df_register(help); .send(ann, tell, joined).
