-- The plugin as it is in a checkout, with no compiled parser, for a user who has opted out of `.asl`.

local t = dofile(vim.fs.dirname(arg[0]) .. '/steps.lua')

t.step('opting out leaves .asl alone', function()
  t.open('pump.asl', '.print')
  t.expect(vim.bo.filetype, 'asl')
end)

t.step('the parser is built when it is first needed', function()
  vim.cmd('set filetype=agentspeak')
  t.wait_for('a parser', function()
    return vim.b.ts_highlight
  end)
  t.expect(t.capture(), 'function.builtin')
end)
