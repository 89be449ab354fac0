throw new Error('the addon is for another processor');
