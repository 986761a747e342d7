-- Finds a tree-sitter parser, or builds it from the grammar beside the plugin.

local M = {}

local GRAMMARS = { agentspeak = 'tree-sitter-agentspeak', twoapl = 'tree-sitter-2apl' }

local this_file = debug.getinfo(1, 'S').source:sub(2)
local editors = vim.fn.fnamemodify(vim.uv.fs_realpath(this_file) or this_file, ':p:h:h:h:h')

--- Who waits for each build.
---@type table<string, fun()[]>
local waiting = {}

---@param language string
---@param cause string
local function give_up(language, cause)
  vim.notify_once(('fleece: no tree-sitter parser for %s: %s'):format(language, cause), vim.log.levels.WARN)
end

---@param language string
---@param sources string
---@param library string
local function build(language, sources, library)
  -- Another Neovim may be building it too, and must not load half a file.
  local partial = library .. '.' .. vim.uv.os_getpid()
  vim.fn.mkdir(vim.fs.dirname(library), 'p')
  local command = { 'cc', '-shared', '-fPIC', '-Os', '-I', sources, sources .. '/parser.c', '-o', partial }
  vim.system(command, { text = true }, vim.schedule_wrap(function(result)
    local callbacks = waiting[language]
    waiting[language] = nil
    if result.code ~= 0 or not vim.uv.fs_rename(partial, library) then
      return give_up(language, 'cc failed\n' .. result.stderr)
    end
    vim.treesitter.language.add(language, { path = library })
    for _, callback in ipairs(callbacks) do
      callback()
    end
  end))
end

--- Calls `on_ready` now or after a build. If there can be no parser, it says why instead.
---@param language 'agentspeak'|'twoapl'
---@param on_ready fun()
function M.load(language, on_ready)
  if vim.treesitter.language.add(language) then
    return on_ready()
  elseif waiting[language] then
    return table.insert(waiting[language], on_ready)
  end
  local sources = vim.fs.joinpath(editors, GRAMMARS[language], 'src')
  if vim.fn.filereadable(sources .. '/parser.c') == 0 then
    return give_up(language, ("put %s.so in the plugin's parser folder"):format(language))
  end
  -- A changed grammar gets a new name, so that the queries never meet a stale parser.
  local version = vim.fn.sha256(table.concat(vim.fn.readfile(sources .. '/grammar.json'))):sub(1, 16)
  local library = ('%s/fleece/%s-%s.so'):format(vim.fn.stdpath('cache'), language, version)
  if vim.uv.fs_stat(library) then
    vim.treesitter.language.add(language, { path = library })
    on_ready()
  elseif vim.fn.executable('cc') == 0 then
    give_up(language, 'install a C compiler as cc')
  else
    waiting[language] = { on_ready }
    build(language, sources, library)
  end
end

return M
