--- What a lens does here. Its first argument is a URI.
---@param action string
---@return fun(command: lsp.Command)
local function on_file(action)
  return function(command)
    require('fleece')[action](vim.uri_to_fname(command.arguments[1]))
  end
end

---@type vim.lsp.Config
return {
  cmd = { 'fleece', 'lsp' },
  filetypes = { 'agentspeak', 'mas2j', 'jcm', '2apl', '2apl-mas' },
  root_markers = { 'fleece.toml', '.git' },
  before_init = function(params)
    local defaults = { debugLens = require('fleece.dap').register() }
    params.initializationOptions = vim.tbl_extend('keep', params.initializationOptions or {}, defaults)
  end,
  commands = {
    ['fleece.run'] = on_file('run'),
    ['fleece.inspect'] = on_file('inspect'),
    ['fleece.debug'] = on_file('debug'),
    ['fleece.test'] = function(command)
      require('fleece').test(command.arguments[2])
    end,
  },
  handlers = {
    -- A run's output comes as log messages, which Neovim would not show.
    ['window/logMessage'] = function(_, params)
      require('fleece.output').append(params.message)
    end,
    ['window/showDocument'] = function(err, params, context)
      if not params.uri:match('^file:.*%-minds%-%d+%.txt$') then
        return vim.lsp.handlers['window/showDocument'](err, params, context)
      end
      require('fleece.minds').show(vim.fn.readfile(vim.uri_to_fname(params.uri)))
      return { success = true }
    end,
  },
}
