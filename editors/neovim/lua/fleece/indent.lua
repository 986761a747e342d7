-- An `indentexpr` from the `indents` query, which Neovim does not read by itself.

local M = {}

local KEEP = -1

--- The captures of the nodes that touch these rows.
---@param parser vim.treesitter.LanguageTree
---@param root TSNode
---@param first integer
---@param last integer
---@return fun(node: TSNode, capture: string): boolean
local function captures(parser, root, first, last)
  local query, found = assert(vim.treesitter.query.get(parser:lang(), 'indents')), {}
  for id, node in query:iter_captures(root, 0, first, last + 1) do
    found[node:id() .. query.captures[id]] = true
  end
  return function(node, capture)
    return found[node:id() .. 'indent.' .. capture] == true
  end
end

--- The token at the first match of `pattern` in a line.
---@param root TSNode
---@param line integer
---@param pattern string
---@return TSNode?
local function token_at(root, line, pattern)
  local column = vim.fn.getline(line):find(pattern)
  return column and root:descendant_for_range(line - 1, column - 1, line - 1, column)
end

--- Whether `node` ends with its closer, before `line`.
---@param node TSNode
---@param line integer
---@param has fun(node: TSNode, capture: string): boolean
---@return boolean
local function is_closed(node, line, has)
  if node:parent() and node:child(0) and node:child(0):type() == 'header' then
    return false
  end
  local last = node
  while last:child_count() > 0 do
    last = assert(last:child(last:child_count() - 1))
  end
  -- A plan goes on after a `)` or a block, until its `.` or the end of its sub-plans.
  local is_own = last:parent():equal(node) or vim.list_contains({ 'sub_plans', 'directive_end' }, last:parent():type())
  return is_own and has(last, 'end') and not last:missing() and last:start() < line - 1
end

---@param line integer
---@return integer
function M.of_line(line)
  local above = vim.fn.prevnonblank(line - 1)
  if above == 0 then
    return 0
  end
  local parser = assert(vim.treesitter.get_parser(0))
  local root = parser:parse()[1]:root()
  local has = captures(parser, root, above - 1, line - 1)
  local first, node = token_at(root, line, '%S'), token_at(root, above, '%S%s*$')
  if first and has(first, 'zero') then
    return 0
  elseif first and first:start() < line - 1 then
    return KEEP
  end
  local closer = first and (has(first, 'branch') and first or first:parent() and has(first:parent(), 'branch') and first:parent())
  while node do
    local row, column = node:start()
    if node:type() == 'ERROR' then
      break
    elseif has(node, 'align') and not is_closed(assert(node:parent()), line, has) then
      return vim.fn.strdisplaywidth(vim.fn.getline(row + 1):sub(1, column))
    elseif has(node, 'begin') and not is_closed(node, line, has) then
      -- A label's line is followed by the trigger, at the same depth.
      local is_level = closer or vim.fn.getline(above):match('^%s*@%S*%s*$') and row == above - 1
      local start = vim.fn.getline(row + 1):match('^%s*<%-%s*') or vim.fn.getline(row + 1):match('^%s*')
      return vim.fn.strdisplaywidth(start) + (is_level and 0 or vim.fn.shiftwidth())
    elseif node:parent() and node:parent():equal(root) and root:type() ~= 'ERROR' then
      return node:type() == 'comment' and KEEP or vim.fn.indent(row + 1)
    end
    node = node:parent()
  end
  -- An unclosed bracket leaves no tree to go by.
  return vim.fn.indent(above) + (vim.fn.getline(above):match('[{(%[]%s*$') and vim.fn.shiftwidth() or 0)
end

return M
