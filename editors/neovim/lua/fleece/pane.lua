-- A read-only scratch buffer, of which there is one for each name.

local M = {}

---@type table<string, integer>
local buffers = {}

--- Its file type is `fleece-NAME`.
---@param name string
---@return integer buffer
function M.buffer(name)
  local buffer = buffers[name]
  if buffer and vim.api.nvim_buf_is_loaded(buffer) then
    return buffer
  elseif buffer and vim.api.nvim_buf_is_valid(buffer) then
    -- An unloaded buffer keeps its name.
    vim.api.nvim_buf_delete(buffer, { force = true })
  end
  buffer = vim.api.nvim_create_buf(false, true)
  buffers[name] = buffer
  vim.api.nvim_buf_set_name(buffer, 'fleece://' .. name)
  vim.bo[buffer].undolevels = -1
  vim.bo[buffer].modifiable = false
  vim.bo[buffer].filetype = 'fleece-' .. name
  vim.keymap.set('n', 'q', '<Cmd>close<CR>', { buffer = buffer, desc = 'Close this window' })
  return buffer
end

--- The buffer's window in this tab, which is opened if there is none.
---@param buffer integer
---@param layout vim.api.keyset.win_config
---@return integer window
---@return boolean is_new
function M.window(buffer, layout)
  local window = vim.fn.bufwinid(buffer)
  if window ~= -1 then
    return window, false
  end
  return vim.api.nvim_open_win(buffer, false, layout), true
end

---@param buffer integer
---@param first integer
---@param last integer
---@param lines string[]
function M.replace(buffer, first, last, lines)
  vim.bo[buffer].modifiable = true
  vim.api.nvim_buf_set_lines(buffer, first, last, false, lines)
  vim.bo[buffer].modifiable = false
end

return M
