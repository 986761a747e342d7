-- Neovim asks for code lenses only when it is told to. This is not in `on_attach`, which a user's own would replace.
vim.api.nvim_create_autocmd({ 'LspAttach', 'BufEnter', 'InsertLeave', 'TextChanged' }, {
  group = vim.api.nvim_create_augroup('fleece.lenses', {}),
  callback = function(event)
    if vim.g.fleece_lenses ~= false and next(vim.lsp.get_clients({ name = 'fleece', bufnr = event.buf })) then
      vim.lsp.codelens.refresh({ bufnr = event.buf })
    end
  end,
})
