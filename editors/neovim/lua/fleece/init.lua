-- The commands.

local output = require('fleece.output')

local M = {}

--- What was last run or inspected, for the commands in a module or in one of fleece's own windows.
---@type { client: vim.lsp.Client, uri: string }?
local latest

---@param text string
local function complain(text)
  vim.notify('fleece: ' .. text, vim.log.levels.ERROR)
end

---@return vim.lsp.Client?
local function attached_client()
  return vim.lsp.get_clients({ name = 'fleece', bufnr = 0 })[1]
end

---@param client vim.lsp.Client
---@param command string
---@param arguments string[]
---@param on_result? fun(result: table)
local function execute(client, command, arguments, on_result)
  client:request('workspace/executeCommand', { command = command, arguments = arguments }, function(err, result)
    if err then
      complain(err.message)
    elseif on_result then
      on_result(result)
    end
  end)
end

--- Finds what a command is about: `path`, or what the buffer's lenses would run, or the latest program, or the buffer.
---@param path string?
---@param act fun(client: vim.lsp.Client, uri: string)
local function with_program(path, act)
  local own, previous = attached_client(), latest and not latest.client:is_stopped() and latest or nil
  local client = own or previous and previous.client
  if not client then
    return complain('the server is not attached to this buffer; see :checkhealth vim.lsp')
  end
  ---@param uri string?
  local function choose(uri)
    if uri then
      latest = { client = client, uri = uri }
      act(client, uri)
    end
  end
  if path or not own then
    return choose(path and vim.uri_from_fname(vim.fn.fnamemodify(path, ':p')) or previous and previous.uri)
  end
  local uri = vim.uri_from_bufnr(0)
  client:request('textDocument/codeLens', { textDocument = { uri = uri } }, function(_, lenses)
    local programs = {}
    for _, lens in ipairs(lenses or {}) do
      if lens.command.command == 'fleece.run' then
        table.insert(programs, lens.command.arguments[1])
      end
    end
    if #programs > 1 then
      vim.ui.select(programs, { prompt = 'Project', format_item = vim.uri_to_fname }, choose)
    else
      choose(programs[1] or previous and previous.client == client and previous.uri or uri)
    end
  end)
end

---@param path string?
function M.run(path)
  with_program(path, function(client, uri)
    output.start()
    execute(client, 'fleece.run', { uri })
  end)
end

--- The server answers by asking to show a document.
---@param path string?
function M.inspect(path)
  with_program(path, function(client, uri)
    execute(client, 'fleece.inspect', { uri })
  end)
end

---@param path string?
function M.debug(path)
  if not require('fleece.dap').register() then
    return complain('debugging needs the plugin nvim-dap')
  end
  with_program(path, function(client, uri)
    execute(client, 'fleece.debug', { uri }, require('dap').run)
  end)
end

---@param name string? All tests by default.
function M.test(name)
  local client = attached_client()
  if not client then
    return complain('open a file of tests first')
  end
  output.start()
  execute(client, 'fleece.test', { vim.uri_from_bufnr(0), name })
end

function M.stop()
  local own = attached_client()
  for _, client in ipairs(own and { own } or vim.lsp.get_clients({ name = 'fleece' })) do
    execute(client, 'fleece.stop', { own and vim.uri_from_bufnr(0) }, function(result)
      vim.notify(('fleece: stopped %d run%s'):format(result.stopped, result.stopped == 1 and '' or 's'))
    end)
  end
end

return M
