(source_file (_ (header)) @indent.begin)
(header) @indent.zero

[(clause) (block) (atomic_block) (precondition) (effects) (arguments) (list) (parenthesized)] @indent.begin
(clause "." @indent.end)
["}" "]" ")"] @indent.branch @indent.end

(comment) @indent.auto
