[(plan) (rule) (directive_block) (block) (braced) (comment)] @fold
