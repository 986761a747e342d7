-- The language server and the commands, with the plugin installed as a package and an empty init.lua.

local t = dofile(vim.fs.dirname(arg[0]) .. '/steps.lua')

---@param file string
---@param text? string
local function open(file, text)
  t.open(file, text)
  t.wait_for('a server', function()
    return next(vim.lsp.get_clients({ name = 'fleece', bufnr = 0 }))
  end)
end

t.step('a diagnostic appears and clears', function()
  open('gardener.asl', '::fill')
  vim.cmd('normal! ix')
  t.wait_for('a diagnostic', function()
    return vim.iter(vim.diagnostic.get(0)):any(function(diagnostic)
      return diagnostic.code == 'no-plan-for-goal'
    end)
  end)
  vim.cmd('normal! x')
  t.wait_for('an end to the diagnostic', function()
    return #vim.diagnostic.get(0) == 0
  end)
end)

t.step('a jump leads into the included module', function()
  open('gardener.asl', '::fill')
  vim.lsp.buf.definition()
  t.wait_for('a jump', function()
    return vim.fn.expand('%:t') == 'pump.asl'
  end)
  t.expect(vim.api.nvim_get_current_line(), '+!fill(Litres)')
end)

t.step('a hover gives the mangled namespace', function()
  open('pump.asl', 'own::lit')
  vim.lsp.buf.hover()
  t.wait_for_text('#1own')
end)

t.step("a run of an agent's project shows its output", function()
  open('gardener.asl')
  vim.cmd.FleeceRun()
  t.wait_for_text('[gardener] pumped 42 litres\nthe run of main.mas2j has ended')
end)

t.step('inspect shows the minds, with folds', function()
  open('gardener.asl')
  vim.cmd.FleeceInspect()
  t.wait_for_text('#1own::litres(42)')
  t.expect(vim.bo.filetype, 'fleece-minds')
  t.expect(vim.fn.foldlevel(vim.fn.search('litres(42)')), 2)
  vim.cmd.normal('q')
  t.expect(vim.fn.expand('%:t'), 'gardener.asl')
end)

t.step('a lens runs a 2APL project', function()
  open('keeper.mas')
  t.wait_for('a lens', function()
    return next(vim.lsp.codelens.get(0))
  end)
  ---@diagnostic disable-next-line: duplicate-set-field
  vim.ui.select = function(choices, options, choose)
    -- Without nvim-dap there is nothing to debug with.
    t.expect(vim.tbl_map(options.format_item, choices), { 'Run', 'Inspect' })
    choose(choices[1])
  end
  vim.lsp.codelens.run()
  t.wait_for_text('[keeper] opening')
end)

t.step('a live run can be stopped', function()
  open('garden.jcm')
  vim.cmd.FleeceRun()
  t.wait_for_text('[visitor] still here')
  vim.cmd.FleeceStop()
  t.wait_for_text('the run of garden.jcm has ended')
end)

t.step('tests show their verdicts', function()
  open('test_sums.asl')
  vim.cmd.FleeceTest()
  t.wait_for_text('test adds ... ok')
end)
