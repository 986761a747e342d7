require('fleece.source').set_up('agentspeak', 4)
