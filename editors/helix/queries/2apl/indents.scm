(source_file (_ (header)) @indent @extend)

[(block) (atomic_block) (precondition) (effects) (arguments) (list) (parenthesized)] @indent
["}" "]" ")"] @outdent

(clause) @indent
