-- The window with the agents' minds.

local pane = require('fleece.pane')

local M = {}

--- A `foldexpr` by indentation, where a heading belongs to the fold under it.
---@return string
function M.fold_level()
  local line = vim.v.lnum
  if vim.fn.getline(line) == '' then
    return '0'
  end
  local own, below = math.floor(vim.fn.indent(line) / 2), math.floor(vim.fn.indent(line + 1) / 2)
  return below > own and '>' .. own + 1 or tostring(own)
end

--- A later state takes the place of the one before, and the view stays where it was.
---@param lines string[]
function M.show(lines)
  local buffer = pane.buffer('minds')
  local window, is_new = pane.window(buffer, { split = 'right' })
  vim.api.nvim_set_current_win(window)
  local view = vim.fn.winsaveview()
  pane.replace(buffer, 0, -1, lines)
  vim.fn.winrestview(view)
  if is_new then
    local options = vim.wo[window][0]
    options.winbar = 'r: refresh   za: fold   q: close'
    options.breakindent = true
    options.foldlevel = 99
    options.foldtext = ''
    options.foldexpr = "v:lua.require'fleece.minds'.fold_level()"
    options.foldmethod = 'expr'
    vim.keymap.set('n', 'r', '<Cmd>FleeceInspect<CR>', { buffer = buffer, desc = 'Inspect the run again' })
  end
end

return M
