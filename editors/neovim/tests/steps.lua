-- What the test scripts share. `cargo xtask test-editors neovim` runs them in a copy of editors/test-project.

local M = {}

-- Only there to turn a hang into a failure.
local PATIENCE = 60000

---@param name string
---@param body fun()
function M.step(name, body)
  body()
  io.stdout:write('neovim: ', name, '\n')
end

---@param what string
---@param holds fun(): any
function M.wait_for(what, holds)
  assert(vim.wait(PATIENCE, function()
    return holds() and true or false
  end, 20), 'there never was ' .. what)
end

---@param actual any
---@param expected any
function M.expect(actual, expected)
  assert(vim.deep_equal(actual, expected), ('expected %s, but found %s'):format(vim.inspect(expected), vim.inspect(actual)))
end

--- Opens a file in the only window, with the cursor on the last character of `text`.
---@param file string
---@param text? string
function M.open(file, text)
  vim.cmd('silent only | silent edit! ' .. file)
  vim.fn.cursor(1, 1)
  assert(not text or vim.fn.search('\\V' .. text, 'ce') > 0, text)
end

--- Whether some window shows a buffer with this text.
---@param text string
---@return boolean
function M.is_shown(text)
  return vim.iter(vim.api.nvim_list_wins()):any(function(window)
    local lines = vim.api.nvim_buf_get_lines(vim.api.nvim_win_get_buf(window), 0, -1, false)
    return table.concat(lines, '\n'):find(text, 1, true) ~= nil
  end)
end

---@param text string
function M.wait_for_text(text)
  M.wait_for('a window with ' .. text, function()
    return M.is_shown(text)
  end)
end

---@return string? name The highlight under the cursor that wins.
function M.capture()
  assert(vim.treesitter.get_parser(0)):parse()
  return table.remove(vim.treesitter.get_captures_at_cursor(0))
end

return M
