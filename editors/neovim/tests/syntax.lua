-- Colour, indentation and the other queries.

local t = dofile(vim.fs.dirname(arg[0]) .. '/steps.lua')

t.step('every query compiles and finds something', function()
  for file, language in pairs({ ['pump.asl'] = 'agentspeak', ['keeper.2apl'] = 'twoapl' }) do
    t.open(file)
    local root = assert(vim.treesitter.get_parser(0)):parse()[1]:root()
    for _, name in ipairs({ 'highlights', 'indents', 'textobjects', 'folds' }) do
      local query = assert(vim.treesitter.query.get(language, name), name)
      assert(query:iter_captures(root, 0)(), name)
    end
  end
end)

t.step('programs have colour', function()
  for _, case in ipairs({
    { 'pump.asl', '+!fill', 'function' },
    { 'pump.asl', '-+own', 'module' },
    { 'pump.asl', '::litres', 'property' },
    { 'pump.asl', '.print', 'function.builtin' },
    { 'keeper.2apl', 'Goals', 'keyword.directive' },
    { 'keeper.2apl', 'print', 'function.builtin' },
    { 'keeper.2apl', 'Unlock', 'function.method.call' },
  }) do
    t.open(case[1], case[2])
    t.expect(t.capture(), case[3])
  end
end)

t.step('project files have colour', function()
  for file, group in pairs({ ['main.mas2j'] = 'mas2jKeyword', ['garden.jcm'] = 'jcmKeyword', ['keeper.mas'] = 'masAgent' }) do
    t.open(file)
    t.expect(vim.fn.synIDattr(vim.fn.synID(1, 1, 1), 'name'), group)
  end
end)

t.step('indentation is that of the formatter, also while typing', function()
  for _, file in ipairs({ 'pump.asl', 'keeper.2apl', 'test_sums.asl' }) do
    t.open(file)
    vim.cmd('silent %left | silent normal! gg=G')
    t.expect(vim.fn.getline(1, '$'), vim.fn.readfile(file))
  end
  t.open('new.asl')
  vim.cmd('normal! i+!go\r<- a(1);\rif (b) {\rc\r};\rd.\r+!next.')
  t.expect(vim.fn.getline(1, '$'), {
    '+!go',
    '    <- a(1);',
    '       if (b) {',
    '           c',
    '       };',
    '       d.',
    '+!next.',
  })
end)
