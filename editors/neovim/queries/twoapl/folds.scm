(source_file (_ (header)) @fold)
[(rule) (clause) (belief_update) (block) (atomic_block) (comment)] @fold
