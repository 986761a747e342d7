vim.filetype.add({
  extension = {
    -- ACPI Source Language has this extension too.
    asl = vim.g.filetype_asl or 'agentspeak',
    mas2j = 'mas2j',
    jcm = 'jcm',
    ['2apl'] = '2apl',
    mas = '2apl-mas',
  },
})
