for name, description in pairs({
  Run = 'Run the current project file or agent',
  Inspect = 'Show the state of the current project file or agent as JSON',
  Stop = "Stop the current file's run, or else all runs",
}) do
  vim.api.nvim_create_user_command('Fleece' .. name, function()
    require('fleece')[name:lower()]()
  end, { desc = description })
end
