-- The window with the output of runs and tests.

local pane = require('fleece.pane')

local M = {}

-- An agent may print for ever.
local MOST_LINES = 10000

--- Empties the window and shows it.
function M.start()
  local buffer = pane.buffer('output')
  pane.replace(buffer, 0, -1, {})
  pane.window(buffer, { split = 'below', win = -1, height = 12 })
end

---@param text string
function M.append(text)
  local buffer = pane.buffer('output')
  local is_empty = vim.deep_equal(vim.api.nvim_buf_get_lines(buffer, 0, 2, false), { '' })
  local count = vim.api.nvim_buf_line_count(buffer)
  local following = vim.tbl_filter(function(window)
    return vim.api.nvim_win_get_cursor(window)[1] == count
  end, vim.fn.win_findbuf(buffer))
  pane.replace(buffer, is_empty and 0 or -1, -1, vim.split(text, '\n'))
  local excess = vim.api.nvim_buf_line_count(buffer) - MOST_LINES
  if excess > 0 then
    pane.replace(buffer, 0, excess, {})
  end
  for _, window in ipairs(following) do
    vim.api.nvim_win_set_cursor(window, { vim.api.nvim_buf_line_count(buffer), 0 })
  end
end

return M
