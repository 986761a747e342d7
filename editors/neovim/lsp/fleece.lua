return {
  cmd = { 'fleece', 'lsp' },
  filetypes = { 'agentspeak', 'mas2j', 'jcm', '2apl', '2apl-mas' },
  root_markers = { 'fleece.toml', '.git' },
  handlers = {
    -- A run's output comes as log messages, which Neovim would not show.
    ['window/logMessage'] = function(_, params)
      require('fleece').log(params.message)
    end,
  },
}
