local M = {}

-- An agent may print for ever.
local MOST_LINES = 10000

local output

local function output_buffer()
  if not (output and vim.api.nvim_buf_is_loaded(output)) then
    output = vim.api.nvim_create_buf(false, true)
    vim.bo[output].undolevels = -1
  end
  return output
end

--- Sends a command about the current buffer, and hands its result to `on_result`.
local function execute(command, on_result)
  local buffer = vim.api.nvim_get_current_buf()
  local clients = vim.lsp.get_clients({ name = 'fleece', bufnr = buffer })
  local arguments = { vim.uri_from_bufnr(buffer) }
  -- Stopping needs no file, so it also works from the output window.
  if #clients == 0 and command == 'fleece.stop' then
    clients, arguments = vim.lsp.get_clients({ name = 'fleece' }), {}
  end
  if #clients == 0 then
    vim.notify('fleece is not attached to this buffer; see :checkhealth vim.lsp', vim.log.levels.ERROR)
  end
  for _, client in ipairs(clients) do
    client:request('workspace/executeCommand', { command = command, arguments = arguments }, function(err, result)
      if err then
        vim.notify('fleece: ' .. err.message, vim.log.levels.ERROR)
      else
        on_result(result)
      end
    end, buffer)
  end
  return #clients > 0
end

--- Lua tables lose the order of keys; sorting them makes two states comparable.
local function to_json(value, indent)
  if type(value) ~= 'table' or next(value) == nil then
    return vim.json.encode(value)
  end
  local is_list, inner, items = vim.islist(value), indent .. '  ', {}
  for key, item in vim.spairs(value) do
    table.insert(items, inner .. (is_list and '' or vim.json.encode(key) .. ': ') .. to_json(item, inner))
  end
  return (is_list and '[\n%s\n%s]' or '{\n%s\n%s}'):format(table.concat(items, ',\n'), indent)
end

function M.log(text)
  local buffer = output_buffer()
  local is_empty = vim.deep_equal(vim.api.nvim_buf_get_lines(buffer, 0, 2, false), { '' })
  local count = vim.api.nvim_buf_line_count(buffer)
  local following = vim.tbl_filter(function(window)
    return vim.api.nvim_win_get_cursor(window)[1] == count
  end, vim.fn.win_findbuf(buffer))
  vim.api.nvim_buf_set_lines(buffer, is_empty and 0 or -1, -1, false, vim.split(text, '\n'))
  local excess = vim.api.nvim_buf_line_count(buffer) - MOST_LINES
  if excess > 0 then
    vim.api.nvim_buf_set_lines(buffer, 0, excess, false, {})
  end
  for _, window in ipairs(following) do
    vim.api.nvim_win_set_cursor(window, { vim.api.nvim_buf_line_count(buffer), 0 })
  end
end

function M.run()
  -- The server logs all the output, so the copy in its answer is not shown.
  local was_sent = execute('fleece.run', function(result)
    vim.notify('fleece: ' .. result.status)
  end)
  if was_sent then
    local buffer = output_buffer()
    vim.api.nvim_buf_set_lines(buffer, 0, -1, false, {})
    if vim.fn.bufwinid(buffer) == -1 then
      vim.api.nvim_open_win(buffer, false, { split = 'below', height = 12 })
    end
  end
end

function M.inspect()
  execute('fleece.inspect', function(state)
    local buffer = vim.api.nvim_create_buf(false, true)
    vim.api.nvim_buf_set_lines(buffer, 0, -1, false, vim.split(to_json(state, ''), '\n'))
    vim.api.nvim_open_win(buffer, true, { split = 'right' })
    vim.bo[buffer].bufhidden = 'wipe'
    vim.bo[buffer].filetype = 'json'
  end)
end

function M.stop()
  execute('fleece.stop', function(result)
    vim.notify(('fleece: stopped %d run%s'):format(result.stopped, result.stopped == 1 and '' or 's'))
  end)
end

return M
