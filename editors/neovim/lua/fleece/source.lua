-- The settings of a program's buffer.

local M = {}

---@param language 'agentspeak'|'twoapl'
---@param width integer A level of indentation, as `fleece fmt` writes it.
function M.set_up(language, width)
  local buffer, filetype = vim.api.nvim_get_current_buf(), vim.bo.filetype
  vim.bo.commentstring = '// %s'
  vim.bo.expandtab = true
  vim.bo.shiftwidth = width
  vim.bo.softtabstop = -1
  vim.b.undo_ftplugin = 'setlocal commentstring< expandtab< shiftwidth< softtabstop< indentexpr< indentkeys<'
    .. ' | call v:lua.vim.treesitter.stop()'
  require('fleece.parser').load(language, function()
    if vim.api.nvim_buf_is_loaded(buffer) and vim.bo[buffer].filetype == filetype then
      vim.treesitter.start(buffer, language)
      vim.bo[buffer].indentexpr = "v:lua.require'fleece.indent'.of_line(v:lnum)"
      vim.bo[buffer].indentkeys = '0},0),0],!^F,o,O' .. (language == 'twoapl' and ',<:>' or '')
    end
  end)
end

return M
