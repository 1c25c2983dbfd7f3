-- Elab for Neovim. Copy this file to ~/.config/nvim/plugin/.

vim.api.nvim_create_autocmd({ "BufRead", "BufNewFile" }, {
  pattern = { "*.elab", "*.elaine" },
  command = "setlocal filetype=elab commentstring=#\\ %s expandtab shiftwidth=4",
})

local config = { name = "elab", cmd = { "elab2rs", "lsp" } }
local client

vim.api.nvim_create_autocmd("FileType", {
  pattern = "elab",
  callback = function()
    if vim.lsp.start then
      vim.lsp.start(config)
    else -- Neovim 0.7
      client = client or vim.lsp.start_client(config)
      vim.lsp.buf_attach_client(0, client)
    end
  end,
})
