-- Does in Neovim what a user would, and saves all files. The environment says which step, and in which encoding.

local function wait_until(what, condition)
  assert(vim.wait(60000, condition), 'waited in vain for ' .. what)
end

local function attach()
  local capabilities = vim.lsp.protocol.make_client_capabilities()
  if vim.env.ENCODING ~= '' then
    capabilities.general = { positionEncodings = { vim.env.ENCODING } }
  end
  local config = { name = 'jrefactor', cmd = { 'jrefactor', 'lsp' }, root_dir = vim.fn.getcwd(), capabilities = capabilities }
  -- Debian's Neovim has only the older function.
  local id = (vim.lsp.start or vim.lsp.start_client)(config)
  vim.lsp.buf_attach_client(0, id)
  wait_until('the server', function()
    local client = vim.lsp.get_client_by_id(id)
    return client and client.initialized
  end)
end

local function wait_for_text(text)
  wait_until(text, function() return vim.fn.search(text, 'nw') > 0 end)
end

local steps = {}

function steps.rename()
  vim.fn.search([[new \zsCar]])
  vim.lsp.buf.rename('Auto')
  wait_for_text('new Auto')
end

function steps.rename_unsaved()
  vim.cmd('silent write | edit src/road/Pump.java')
  vim.api.nvim_buf_set_lines(0, 0, -1, false, { 'package road;', 'class Pump { }' })
  attach()
  vim.fn.search('Pump')
  vim.lsp.buf.rename('Well')
  wait_for_text('Well')
end

function steps.extract()
  vim.ui.select = function(items, options, choose)
    for _, item in ipairs(items) do
      if options.format_item(item):find('Extract method') then return choose(item) end
    end
  end
  local function mark(pattern)
    local found = vim.fn.searchpos(pattern, 'n')
    return { found[1], found[2] - 1 }
  end
  local from, to = mark([[car.fuel \* 2]]), mark([[\* \zs2]])
  if vim.lsp.buf.range_code_action then
    vim.lsp.buf.range_code_action({ diagnostics = {} }, from, to)
  else
    vim.lsp.buf.code_action({ range = { start = from, ['end'] = to } })
  end
  wait_for_text('extracted')
end

function steps.recipe()
  local command = { command = 'jrefactor.run', arguments = { vim.env.RECIPE } }
  local answers = assert(vim.lsp.buf_request_sync(0, 'workspace/executeCommand', command, 60000))
  for _, answer in pairs(answers) do
    assert(not (answer.err or answer.error), vim.inspect(answer))
  end
end

local succeeded, cause = pcall(function()
  vim.cmd('edit src/road/Garage.java')
  attach()
  vim.fn.search('return')
  vim.cmd('normal! i' .. vim.env.TYPED)
  vim.cmd('normal! gg')
  steps[vim.env.STEP]()
  vim.cmd('silent wall')
end)
if not succeeded then
  io.stderr:write(tostring(cause), '\n')
end
vim.cmd(succeeded and 'qall!' or 'cquit')
