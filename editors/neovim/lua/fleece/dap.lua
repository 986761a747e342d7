-- The entry for nvim-dap.

local M = {}

---@return string
local function ask_for_project()
  local nearest = vim.fs.find(function(name)
    return name:match('%.mas2j$') or name:match('%.jcm$') or name:match('%.mas$')
  end, { upward = true, type = 'file', path = vim.fn.expand('%:p:h') })[1]
  local path = vim.fn.input('Project file: ', nearest or '', 'file')
  return path ~= '' and path or require('dap').ABORT
end

--- Adds the adapter and its configurations, but keeps those that the user has set.
---@return boolean has_nvim_dap
function M.register()
  local has_nvim_dap, dap = pcall(require, 'dap')
  if not has_nvim_dap then
    return false
  end
  local server = vim.lsp.config.fleece
  local command = type(server.cmd) == 'table' and server.cmd[1] or 'fleece'
  dap.adapters.fleece = dap.adapters.fleece or { type = 'executable', command = command, args = { 'dap' } }
  for _, filetype in ipairs(server.filetypes) do
    dap.configurations[filetype] = dap.configurations[filetype]
      or {
        { type = 'fleece', request = 'launch', name = 'Debug a project', program = ask_for_project },
        { type = 'fleece', request = 'launch', name = 'Debug this file', program = '${file}' },
      }
  end
  return true
end

---@param backwards boolean
function M.step_cycle(backwards)
  local session = M.register() and require('dap').session()
  if not (session and session.config.type == 'fleece' and session.stopped_thread_id) then
    return vim.notify('fleece: no program is stopped in nvim-dap', vim.log.levels.ERROR)
  end
  session:request(backwards and 'stepCycleBack' or 'stepCycle', { threadId = session.stopped_thread_id }, function(err)
    if err then
      vim.notify('fleece: ' .. tostring(err), vim.log.levels.ERROR)
    end
  end)
end

return M
