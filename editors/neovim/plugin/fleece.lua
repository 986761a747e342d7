if vim.fn.has('nvim-0.11') == 0 then
  return vim.notify('fleece needs Neovim 0.11', vim.log.levels.WARN)
end

if vim.g.fleece_lsp ~= false then
  vim.lsp.enable('fleece')
end
vim.treesitter.language.register('twoapl', '2apl')

local command = vim.api.nvim_create_user_command

for name, description in pairs({
  Run = "Run a file, or else the current file's project",
  Inspect = "Show the agents' minds in a run of a file, or else of the current file's project",
}) do
  command('Fleece' .. name, function(given)
    require('fleece')[name:lower()](given.fargs[1])
  end, { desc = description, nargs = '?', complete = 'file' })
end

command('FleeceTest', function(given)
  require('fleece').test(given.fargs[1])
end, { desc = "Run the current file's tests, or the one that is named", nargs = '?' })

command('FleeceStop', function()
  require('fleece').stop()
end, { desc = "Stop the current file's run, or else all runs" })

command('FleeceDebug', function(given)
  require('fleece').debug(given.fargs[1])
end, { desc = "Debug a file with nvim-dap, or else the current file's project", nargs = '?', complete = 'file' })

command('FleeceStepCycle', function(given)
  require('fleece.dap').step_cycle(given.bang)
end, { desc = 'Go one reasoning cycle on in nvim-dap, or with ! one back', bang = true })
